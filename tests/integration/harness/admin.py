"""What an administrator of Kafka sees of reslot's topics, and does to them. Topics are named
without the prefix."""

from confluent_kafka import OFFSET_END, TopicPartition
from confluent_kafka.admin import AdminClient, ConfigResource, NewPartitions, NewTopic

from harness.kafka_server import client_settings
from harness.waiting import PATIENCE_SECONDS, wait_for


class Admin:
    """A change returns once Kafka lists it."""

    def __init__(self, brokers, prefix):
        self.client = AdminClient(client_settings(brokers))
        self._start = f"{prefix}."

    def topics(self):
        """The partitions of each."""
        listed = self.client.list_topics(timeout=PATIENCE_SECONDS).topics
        return {
            name.removeprefix(self._start): topic.partitions
            for name, topic in listed.items()
            if name.startswith(self._start)
        }

    def config(self, topic):
        """It waits, since the broker that is asked may not have heard of a new topic yet."""
        resource = ConfigResource("topic", self._start + topic)

        def describe():
            answer = self.client.describe_configs([resource])[resource]
            return not answer.exception() and answer.result()

        entries = wait_for(describe, f"the settings of {topic}")
        return {key: entry.value for key, entry in entries.items()}

    def create(self, topic, config=None, copies=1):
        wanted = NewTopic(self._start + topic, 1, copies, config=config or {})
        self.client.create_topics([wanted])[wanted.topic].result()
        wait_for(lambda: topic in self.topics(), f"{topic} to be listed")

    def delete(self, topic):
        name = self._start + topic
        self.client.delete_topics([name])[name].result()
        wait_for(lambda: topic not in self.topics(), f"{topic} to be gone")

    def add_partitions(self, topics, count):
        wanted = [NewPartitions(self._start + topic, count) for topic in topics]
        for answer in self.client.create_partitions(wanted).values():
            answer.result()
        wait_for(lambda: all(len(self.topics()[t]) == count for t in topics), "the new partitions")

    def expire(self, *topics):
        """Drops all that the topics hold, as their retention would. Returns how many messages
        they have ever had."""
        listed = self.topics()
        ends = [TopicPartition(self._start + t, n, OFFSET_END) for t in topics for n in listed[t]]
        answers = self.client.delete_records(ends).values()
        return sum(answer.result().low_watermark for answer in answers)
