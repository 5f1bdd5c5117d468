package prestoml.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class DriverMemoryTest {
  private static DriverMemory millionLevels(long megabytes) {
    return new DriverMemory(1_000_000, 2, megabytes << 20);
  }

  @Test
  void aHeapThatCannotDoIsRefusedBeforeTheFit() {
    assertThatThrownBy(
            () ->
                millionLevels(400)
                    .guard(
                        () -> {
                          throw new AssertionError("The fit began.");
                        }))
        .hasMessageContainingAll(
            "needs more memory", "spark.driver.memory to 2g", "spark.prestoml.levelLimit");
  }

  @Test
  void aTightHeapSkipsTheHeldOutFit() {
    assertThat(millionLevels(1000).guard(() -> "fitted")).isEqualTo("fitted");
    assertThat(millionLevels(1000).withoutHoldout().orElseThrow())
        .contains("No rows were held out", "-Xmx2g");
    assertThat(millionLevels(1820).withoutHoldout()).isEmpty();
  }

  @Test
  void runningOutNamesTheSettingOnlyWhereTheModelIsTheLikelyCause() {
    Supplier<String> fit =
        () -> {
          throw new IllegalStateException("A task failed", new OutOfMemoryError());
        };
    assertThatThrownBy(() -> millionLevels(1000).guard(fit))
        .hasMessageContainingAll("ran out of memory", "spark.driver.memory");
    assertThatThrownBy(() -> millionLevels(8000).guard(fit)).hasMessage("A task failed");
  }
}
