"""Real Kafka, redis-server and reslot processes on loopback, for tests and benchmarks."""
