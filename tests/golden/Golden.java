import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Reads lines of "TYPE TEXT_FORMAT", and prints the bytes of each message in hexadecimal. */
public final class Golden {
    public static void main(String[] args) throws Exception {
        for (String line : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n")) {
            String[] parts = line.split(" ", 2);
            var type = Class.forName("reslot.messages." + parts[0]).asSubclass(Message.class);
            Message message = TextFormat.parse(parts[1], type);
            if (!message.getParserForType().parseFrom(message.toByteArray()).equals(message)) {
                throw new AssertionError("does not read back: " + line);
            }
            System.out.println(HexFormat.of().formatHex(message.toByteArray()));
        }
    }
}
