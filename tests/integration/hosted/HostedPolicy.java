import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Makes a test's Kafka refuse what hosted ones do. A topic's prefix chooses the host. */
public class HostedPolicy implements CreateTopicPolicy {
    private static final long LEAST_SEGMENT_BYTES = 52428800;

    @Override
    public void validate(RequestMetadata request) {
        request.configs().forEach((key, value) -> {
            if (refuses(request.topic().split("[-.]")[0], key, value)) {
                throw new PolicyViolationException("The request does not satisfy the policy.");
            }
        });
    }

    private static boolean refuses(String host, String key, String value) {
        return switch (host) {
            case "cloud" -> key.equals("min.cleanable.dirty.ratio")
                || key.equals("segment.bytes") && Long.parseLong(value) < LEAST_SEGMENT_BYTES;
            case "serverless" -> key.startsWith("segment.") || key.startsWith("min.");
            case "uncompacted" -> value.equals("compact");
            default -> false;
        };
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
}
