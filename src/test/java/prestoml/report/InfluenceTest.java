package prestoml.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class InfluenceTest {
  private static Influence column(String name, double swing) {
    return new Influence(name, swing, false, List.of());
  }

  @Test
  void columnsWithoutAShareAreCountedAndNotNamed() {
    List<Influence> all =
        List.of(column("price", 1), column("age", 0.03), column("noise", 0.02), column("idle", 0));
    assertThat(Influence.text(all, "buy"))
        .containsPattern("age +0.1%")
        .endsWith("and 2 more")
        .doesNotContain("noise", "idle");
  }

  @Test
  void withoutAnyEffectNoColumnIsNamed() {
    assertThat(Influence.text(List.of(column("idle", 0)), "buy"))
        .isEqualTo("No column matters for reaching 'buy'.");
  }
}
