package prestoml.spark.exec;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;

/** Objects and arrays as bytes, whichever serializer Spark is set to use. */
public final class Bytes {
  private Bytes() {}

  public static byte[] of(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new BulkOutput(bytes)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Reading here, not in a library, resolves classes with the loader that holds our jar. */
  public static <T> T read(byte[] bytes, Class<T> type) {
    try (ObjectInputStream in = new BulkInput(new ByteArrayInputStream(bytes))) {
      return type.cast(in.readObject());
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A long array of numbers, as {@link Packing} has it. */
  private record Packed(byte[] bytes) implements Serializable {}

  private static final class BulkOutput extends ObjectOutputStream {
    private static final int LONG_ARRAY = 1024;

    BulkOutput(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object value) {
      int length =
          value instanceof double[] own ? own.length : value instanceof int[] own ? own.length : 0;
      return length < LONG_ARRAY ? value : new Packed(Packing.pack(new Object[] {value}));
    }
  }

  private static final class BulkInput extends ObjectInputStream {
    BulkInput(InputStream in) throws IOException {
      super(in);
      enableResolveObject(true);
    }

    @Override
    protected Object resolveObject(Object value) {
      return value instanceof Packed packed ? Packing.unpack(packed.bytes)[0] : value;
    }
  }

  /** Serializers copy bytes in bulk, and doubles one by one. */
  static byte[] ofDoubles(double[] values) {
    return Packing.pack(new Object[] {values});
  }

  static double[] doubles(byte[] bytes) {
    return (double[]) Packing.unpack(bytes)[0];
  }
}
