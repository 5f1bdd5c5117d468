package prestoml.format;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import prestoml.util.Checks;

/**
 * SHA-256 of a JSON document's values. Unlike one of its text, it survives another layout, order of
 * keys or spelling of a number. docs/reference/formats.md defines it.
 */
final class Checksum {
  private static final String KEY = "checksum";

  /** UTF-8 has no such byte. */
  private static final byte END_OF_TEXT = (byte) 0xFF;

  private final MessageDigest digest;

  private Checksum() {
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  static JsonObject addTo(JsonObject document) {
    document.addProperty(KEY, of(document));
    return document;
  }

  /** Takes it out of the document, if that has one, and refuses a wrong one. */
  static void verify(JsonObject document) {
    JsonElement stated = document.remove(KEY);
    Checks.require(
        stated == null || stated.equals(new JsonPrimitive(of(document))),
        "it has changed since it was saved: its checksum does not match");
  }

  private static String of(JsonObject document) {
    Checksum checksum = new Checksum();
    checksum.add(document);
    return HexFormat.of().formatHex(checksum.digest.digest());
  }

  private void add(JsonElement value) {
    if (value.isJsonObject()) {
      digest.update((byte) '{');
      value.getAsJsonObject().entrySet().stream()
          .sorted(
              Comparator.comparing(
                  entry -> entry.getKey().getBytes(StandardCharsets.UTF_8),
                  Arrays::compareUnsigned))
          .forEach(
              entry -> {
                add(entry.getKey());
                add(entry.getValue());
              });
      digest.update((byte) '}');
    } else if (value.isJsonArray()) {
      digest.update((byte) '[');
      value.getAsJsonArray().forEach(this::add);
      digest.update((byte) ']');
    } else if (value instanceof JsonPrimitive plain && plain.isNumber()) {
      digest.update(ByteBuffer.allocate(Double.BYTES).putDouble(plain.getAsDouble() + 0.0).array());
    } else {
      add(value.isJsonNull() ? "null" : value.getAsString());
    }
  }

  private void add(String text) {
    digest.update(text.getBytes(StandardCharsets.UTF_8));
    digest.update(END_OF_TEXT);
  }
}
