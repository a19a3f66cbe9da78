package io.gatepass.validation.wso2;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Json;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Opens the envelopes of the event hub: JSON from API Manager 4, and a JMS map message in either layout from 3.2. */
final class MapMessages {
    private MapMessages() {}

    /**
     * The fields of the payload.
     *
     * @throws IllegalArgumentException for anything else
     */
    static JsonNode read(@Nullable String contentType, byte[] body) {
        try {
            JsonNode payload = switch (requireNonNullElse(contentType, "")) {
                case "amqp/map" -> amqpMap(ByteBuffer.wrap(body));
                case "jms/map-message" -> jmsMap(ByteBuffer.wrap(body));
                default -> Json.MAPPER.readTree(body).path("event").path("payloadData");
            };
            if (!payload.isObject()) {
                throw new IllegalArgumentException("it has no payload");
            }
            return payload;
        } catch (BufferUnderflowException | JacksonException e) {
            throw new IllegalArgumentException("it is cut off or not in a known envelope");
        }
    }

    private static ObjectNode amqpMap(ByteBuffer in) {
        ObjectNode map = Json.MAPPER.createObjectNode();
        in.getInt();
        for (int left = in.getInt(); left > 0; left--) {
            String key = text(in, Byte.toUnsignedInt(in.get()));
            switch (Byte.toUnsignedInt(in.get())) {
                case 0x98 -> map.put(key, text(in, in.getInt()));
                case 0x95 -> map.put(key, text(in, Short.toUnsignedInt(in.getShort())));
                case 0x31 -> map.put(key, in.getLong());
                case 0x21 -> map.put(key, in.getInt());
                case 0xf0 -> map.putNull(key);
                default -> throw unknownType();
            }
        }
        return map;
    }

    private static ObjectNode jmsMap(ByteBuffer in) {
        ObjectNode map = Json.MAPPER.createObjectNode();
        for (int left = in.getInt(); left > 0; left--) {
            String key = nulEnded(in);
            switch (in.get()) {
                case 10 -> map.put(key, nulEnded(in));
                case 7 -> map.put(key, in.getLong());
                case 6 -> map.put(key, in.getInt());
                case 11 -> map.putNull(key);
                default -> throw unknownType();
            }
        }
        return map;
    }

    private static String text(ByteBuffer in, int length) {
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[length];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    private static String nulEnded(ByteBuffer in) {
        var bytes = new ByteArrayOutputStream();
        for (byte next = in.get(); next != 0; next = in.get()) {
            bytes.write(next);
        }
        return bytes.toString(UTF_8);
    }

    private static IllegalArgumentException unknownType() {
        return new IllegalArgumentException("its map has a value of an unknown type");
    }
}
