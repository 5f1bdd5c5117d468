package prestoml.spark.exec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Nested arrays of primitives as one array of bytes, copied in bulk. */
final class Packing {
  private static final int HEADER = 1 + Integer.BYTES;

  /** The bytes of one element of each kind. */
  private enum Kind {
    NULL(0),
    NESTED(0),
    BYTES(Byte.BYTES),
    CHARS(Character.BYTES),
    INTS(Integer.BYTES),
    LONGS(Long.BYTES),
    DOUBLES(Double.BYTES);

    final int width;

    Kind(int width) {
      this.width = width;
    }
  }

  private Packing() {}

  private static Kind kind(Object array) {
    return array == null
        ? Kind.NULL
        : switch (array.getClass().getComponentType().getName()) {
          case "byte" -> Kind.BYTES;
          case "char" -> Kind.CHARS;
          case "int" -> Kind.INTS;
          case "long" -> Kind.LONGS;
          case "double" -> Kind.DOUBLES;
          default -> Kind.NESTED;
        };
  }

  private static int length(Object array) {
    return array == null ? 0 : java.lang.reflect.Array.getLength(array);
  }

  /** The length of the packed form, which is about what the arrays take on the heap. */
  static long size(Object array) {
    return HEADER
        + (array instanceof Object[] nested
            ? Arrays.stream(nested).mapToLong(Packing::size).sum()
            : (long) kind(array).width * length(array));
  }

  static byte[] pack(Object[] arrays) {
    ByteBuffer out =
        ByteBuffer.allocate(Math.toIntExact(size(arrays))).order(ByteOrder.LITTLE_ENDIAN);
    write(arrays, out);
    return out.array();
  }

  @SuppressWarnings("EnumOrdinal") // Packed bytes never outlive the application.
  private static void write(Object array, ByteBuffer out) {
    Kind kind = kind(array);
    out.put((byte) kind.ordinal()).putInt(length(array));
    switch (kind) {
      case NULL -> {}
      case NESTED -> Arrays.stream((Object[]) array).forEach(inner -> write(inner, out));
      case BYTES -> out.put(out.position(), (byte[]) array);
      case CHARS -> out.asCharBuffer().put((char[]) array);
      case INTS -> out.asIntBuffer().put((int[]) array);
      case LONGS -> out.asLongBuffer().put((long[]) array);
      case DOUBLES -> out.asDoubleBuffer().put((double[]) array);
    }
    out.position(out.position() + kind.width * length(array));
  }

  static Object[] unpack(byte[] packed) {
    return (Object[]) read(ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN));
  }

  @SuppressWarnings("EnumOrdinal")
  private static Object read(ByteBuffer in) {
    Kind kind = Kind.values()[in.get()];
    int length = in.getInt();
    Object array =
        switch (kind) {
          case NULL -> null;
          case NESTED -> new Object[length];
          case BYTES -> new byte[length];
          case CHARS -> new char[length];
          case INTS -> new int[length];
          case LONGS -> new long[length];
          case DOUBLES -> new double[length];
        };
    switch (kind) {
      case NULL -> {}
      case NESTED -> Arrays.setAll((Object[]) array, i -> read(in));
      case BYTES -> in.get(in.position(), (byte[]) array);
      case CHARS -> in.asCharBuffer().get((char[]) array);
      case INTS -> in.asIntBuffer().get((int[]) array);
      case LONGS -> in.asLongBuffer().get((long[]) array);
      case DOUBLES -> in.asDoubleBuffer().get((double[]) array);
    }
    in.position(in.position() + kind.width * length);
    return array;
  }
}
