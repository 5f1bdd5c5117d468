package prestoml.parse;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import prestoml.util.Features;

class VectorSourceTest {
  private final VectorSource source = new VectorSource("v", 3);

  @Test
  void anEntryThatIsNotFiniteIsNamedByItsIndex() {
    assertThatThrownBy(() -> source.value(Arrays.asList(1, null, 3)))
        .hasMessageContaining("'v' holds NaN at index 1");
    assertThatThrownBy(
            () ->
                source.value(
                    new Features(3, new int[] {2}, new double[] {Double.POSITIVE_INFINITY})))
        .hasMessageContaining("Infinity at index 2");
  }

  @Test
  void aVectorOfAnotherLengthOrNoneIsRefused() {
    assertThatThrownBy(() -> source.value(new float[2]))
        .hasMessageContaining("a vector of length 2");
    assertThatThrownBy(() -> source.value(null)).hasMessageContaining("null in place of a vector");
  }
}
