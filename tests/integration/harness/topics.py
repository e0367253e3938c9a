"""An outside client of reslot's topics, on confluent-kafka."""

from confluent_kafka import OFFSET_BEGINNING, Consumer, Producer, TopicPartition

from harness.kafka_server import client_settings
from harness.messages import decode, encode
from harness.waiting import PATIENCE_SECONDS, wait_for


class Writer:
    def __init__(self, brokers, prefix, **settings):
        self._prefix = prefix
        self._faults = []
        settings = {"enable_idempotence": True, "partitioner": "murmur2_random"} | settings
        self._producer = Producer(client_settings(brokers, **settings))

    def send(self, topic, message, wire="protobuf", key=None, flush=True, timestamp_ms=0):
        """`message` is bytes, or a protobuf message, which is keyed by its zone."""
        if message is not None and not isinstance(message, bytes):
            key = message.zone if key is None else key
            message = encode(message, wire)
        self._producer.produce(
            f"{self._prefix}.{topic}", message, key, on_delivery=self._note, timestamp=timestamp_ms
        )
        self._producer.poll(0)
        if flush:
            self.flush()

    def flush(self):
        assert self._producer.flush(PATIENCE_SECONDS) == 0, "Kafka did not take the messages"
        assert not self._faults, self._faults

    def _note(self, fault, _message):
        if fault:
            self._faults.append(fault)


class Reader:
    """Reads a whole topic, in no group. With no `kind` it gives confluent-kafka's messages."""

    def __init__(self, brokers, topic, kind=None):
        self.seen = []
        self._topic = topic
        self._kind = kind
        self._consumer = Consumer(
            client_settings(brokers, group_id=topic, enable_auto_commit=False, fetch_wait_max_ms=50)
        )
        numbers = self._consumer.list_topics(topic, PATIENCE_SECONDS).topics[topic].partitions
        assert numbers, f"{topic} does not exist"
        self._consumer.assign([TopicPartition(topic, n, OFFSET_BEGINNING) for n in numbers])

    def poll(self, timeout=0.05):
        """What is new. It is added to `seen` too."""
        first = self._consumer.poll(timeout)
        batch = [] if first is None else [first, *self._consumer.consume(10000, 0)]
        new = [message for message in batch if not message.error()]
        if self._kind:
            new = [decode(self._kind, message.value() or b"") for message in new]
        self.seen += new
        return new

    def wait_for(self, matches=lambda _: True, count=1, timeout=PATIENCE_SECONDS):
        """All messages that match, once there are at least `count`."""

        def enough():
            self.poll()
            found = [message for message in self.seen if matches(message)]
            return found if len(found) >= count else None

        return wait_for(enough, f"{count} matching on {self._topic}", timeout, interval=0)

    def close(self):
        self._consumer.close()
