package prestoml.spark.ml;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import prestoml.spark.exec.Bytes;

/**
 * Has Kryo ship a stage by Java's serialization. Spark's Kryo cannot handle records or lambdas, and
 * its own JavaSerializer cannot read the class of an IntParam's values.
 */
public final class KryoAsJava extends Serializer<Object> {
  @Override
  public void write(Kryo kryo, Output output, Object stage) {
    byte[] bytes = Bytes.of(stage);
    output.writeInt(bytes.length);
    output.writeBytes(bytes);
  }

  @Override
  public Object read(Kryo kryo, Input input, Class<Object> type) {
    return Bytes.read(input.readBytes(input.readInt()), type);
  }
}
