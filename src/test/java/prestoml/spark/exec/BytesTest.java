package prestoml.spark.exec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class BytesTest {
  @Test
  void longArraysComeBackWholeAndStillShared() {
    double[] shared = new Random(1).doubles(5000).toArray();
    Object[] sent = {shared, new double[][] {shared, {1}}, new Random(2).ints(5000).toArray()};

    Object[] read = Bytes.read(Bytes.of(sent), Object[].class);

    assertThat(read).isEqualTo(sent);
    assertThat(((double[][]) read[1])[0]).isSameAs(read[0]);
  }
}
