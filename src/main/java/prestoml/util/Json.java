package prestoml.util;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.Strictness;
import java.io.Reader;
import java.util.function.Supplier;

/**
 * Strict JSON for saved models. Every fault is an IllegalArgumentException that says what is wrong.
 */
public final class Json {
  public static final Gson GSON =
      new GsonBuilder().setStrictness(Strictness.STRICT).disableHtmlEscaping().create();

  private Json() {}

  public static <T> T read(String text, Class<T> type) {
    return guarded(() -> GSON.fromJson(text, type));
  }

  /** Reads to the end of the text, which may be longer than any String. */
  public static <T> T read(Reader text, Class<T> type) {
    return guarded(() -> GSON.fromJson(text, type));
  }

  public static <T> T read(JsonElement tree, Class<T> type) {
    return guarded(() -> GSON.fromJson(tree, type));
  }

  /**
   * Whatever goes wrong in reading a document, or in making objects of it, is the document's fault.
   */
  public static <T> T guarded(Supplier<T> reader) {
    T value;
    try {
      value = reader.get();
    } catch (RuntimeException e) {
      Throwable root = e;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      String detail =
          root instanceof NullPointerException
              ? "a value is missing"
              : String.valueOf(root.getMessage()).lines().findFirst().orElse("");
      throw new IllegalArgumentException("it is truncated or corrupt (" + detail + ")", e);
    }
    Checks.require(value != null, "it is empty, truncated or corrupt");
    return value;
  }

  /** Refuses a document whose {@code formatVersion} is absent, or newer than {@code newest}. */
  public static void checkVersion(JsonObject document, int newest) {
    String version = String.valueOf(document.get("formatVersion"));
    Checks.require(version.matches("[1-9][0-9]{0,8}"), "it has no valid formatVersion");
    Checks.require(
        Integer.parseInt(version) <= newest,
        Text.format(
            "it has format version %s, and this release reads up to version %s. Upgrade prestoml.",
            version, newest));
  }
}
