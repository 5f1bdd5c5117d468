package prestoml.data.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import prestoml.parse.Cells;

class StrayDatesTest {
  private static Map<String, Double> log(int step, int days) {
    Map<String, Double> weights = new HashMap<>(Map.of(Cells.MISSING, 3.0));
    IntStream.range(0, days)
        .forEach(
            i -> weights.put(LocalDate.of(2025, 1, 1).plusDays((long) step * i).toString(), 500.0));
    return weights;
  }

  @Test
  void aFewRowsLongAfterTheRestAreNamed() {
    Map<String, Double> weights = log(1, 30);
    weights.put("2001-01-01", 1.0);
    weights.put("2025-02-07", 1.0);
    weights.put("2052-01-15", 1.0);

    assertThat(StrayDates.warning("t", weights).orElseThrow())
        .contains("of 2025-02-07 or later", "end on 2025-01-30");
  }

  @Test
  void aThinLastDayAndTheUsualGapAreNot() {
    Map<String, Double> weekly = log(7, 5);
    weekly.put("2025-02-05", 1.0);

    assertThat(StrayDates.warning("t", weekly)).isEmpty();
  }
}
