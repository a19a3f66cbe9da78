package io.gatepass.validation.wso2;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;

/** Writes a JMS map message of strings and longs in either of Andes's layouts. */
final class MapBodies {
    static final String AMQP = "amqp/map";
    static final String JMS = "jms/map-message";

    private MapBodies() {}

    static byte[] write(String contentType, Map<String, ?> entries) {
        var out = ByteBuffer.allocate(1 << 16);
        if (contentType.equals(AMQP)) {
            out.putInt(0).putInt(entries.size());
            entries.forEach((key, value) -> amqp(out, key.getBytes(UTF_8), value));
            out.putInt(0, out.position() - Integer.BYTES);
        } else {
            out.putInt(entries.size());
            entries.forEach((key, value) -> jms(out, key.getBytes(UTF_8), value));
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    private static void amqp(ByteBuffer out, byte[] key, Object value) {
        out.put((byte) key.length).put(key);
        if (value instanceof Long number) {
            out.put((byte) 0x31).putLong(number);
        } else {
            byte[] text = value.toString().getBytes(UTF_8);
            out.put((byte) 0x98).putInt(text.length).put(text);
        }
    }

    private static void jms(ByteBuffer out, byte[] key, Object value) {
        out.put(key).put((byte) 0);
        if (value instanceof Long number) {
            out.put((byte) 7).putLong(number);
        } else {
            out.put((byte) 10).put(value.toString().getBytes(UTF_8)).put((byte) 0);
        }
    }
}
