package prestoml.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Refreshes and intervals against known truths, on smaller logs than those of {@code
 * bin/uncertainty-study}.
 */
@Tag("slow")
class UncertaintyIT {
  @Test
  void refreshesKeepUpWithOneFitAndTheirIntervalsHold() {
    UncertaintyStudy.Days days = UncertaintyStudy.days(21, 3, 30_000, 0);
    assertThat(days.refreshed().last())
        .isLessThan(1.1 * days.whole().last())
        .isLessThan(0.9 * days.lastDay().last());
    assertThat(Arrays.stream(days.refreshed().coverage()))
        .allMatch(share -> share > 0.85 && share < 0.95);
    assertThat(Arrays.stream(UncertaintyStudy.paper(21, 1)).average().orElseThrow())
        .isBetween(0.85, 0.95);
  }

  @Test
  void forgettingBeatsBothAllDaysAndTheLastWhereEffectsDrift() {
    UncertaintyStudy.Days days = UncertaintyStudy.days(22, 5, 15_000, 0.2);
    assertThat(days.refreshed().last())
        .isLessThan(Math.min(days.whole().last(), days.lastDay().last()));
  }
}
