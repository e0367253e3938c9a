package reslot.example;

import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import reslot.messages.Receipt;

/** Publishes a receipt to reslot, as an ERP would. */
public final class Publisher {
    private Publisher() {}

    public static void main(String[] args) throws ExecutionException, InterruptedException {
        if (args.length < 5 || args.length % 2 == 0) {
            System.err.println("Usage: Publisher BROKERS ZONE RECEIPT_ID BRAND BOXES [BRAND BOXES]...");
            System.exit(2);
        }
        // The id must stay the same when a delivery is sent again: that is what makes it count once.
        Receipt.Builder receipt = Receipt.newBuilder().setZone(args[1]).setReceiptId(args[2]);
        for (int i = 3; i < args.length; i += 2) {
            receipt.addLinesBuilder().setBrand(args[i]).setBoxes(Integer.parseInt(args[i + 1]));
        }

        String topic = System.getenv().getOrDefault("RESLOT_PREFIX", "reslot") + ".receipts";
        Map<String, Object> settings = Map.of("bootstrap.servers", args[0], "acks", "all");
        try (var producer =
                new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer())) {
            // Keyed by zone, a receipt and its cancellation stay in order.
            var record = new ProducerRecord<>(topic, receipt.getZone(), receipt.build().toByteArray());
            System.out.println("Sent " + receipt.getReceiptId() + " to " + producer.send(record).get());
        }
    }
}
