package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the commands say of exports that leak their outcome, or write it in unusual ways. */
@Tag("slow")
class OutcomeCasesTest {
  @TempDir Path folder;

  private Cli train(String name, String flags) {
    return new Cases(folder).train(name, List.of(flags.split(" ", -1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '~',
      value = {
        "leaks/spend.csv; --counts views,clicks,orders; 'spend' is computed from the outcome (it is above zero just where 'clicks'",
        "leaks/part_of_outcome.csv; --counts views,clicks,orders; 'mobile_orders' is computed from the outcome",
        "leaks/lost_reason.csv; --label stage --order Lost,Won; it is filled in 2% of them, and in 98% of the others",
        "leaks/lost_date.csv; --label stage --order Lost|Open,Won; 'lost_date' holds times that give the outcome away, so it is not used",
        "leaks/open_stage.csv; --label stage --order Open,Lost,Won; --where \"stage <> 'Open'\"",
        "files/interval.parquet; --label stage; 'wait' holds lengths of time"
      })
  void aWarningNamesTheCause(String name, String flags, String warning) {
    assertThat(train(name, flags).succeeded().err()).contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "leaks/honest_score.csv; --label stage --order Lost,Won; lead_score +amount",
        "leaks/honest_history.csv; --counts views,clicks,orders; orders_last_month +amount",
        "leaks/german_flags.csv; --stages Klick,Kauf; Klick +103 +146 .* Kauf +43 +43",
        "leaks/numero_id.csv; --stages click,order; category with 12 levels"
      })
  void anHonestTableDrawsNone(String name, String flags, String summary) {
    Cli run = train(name, flags).succeeded();
    assertThat(run.err()).doesNotContain("warning");
    assertThat(run.out()).containsPattern("(?s)" + summary);
  }

  @Test
  void openDealsAreToBeLeftOut() {
    train("leaks/open_stage.csv", "--label stage --order Lost,Won")
        .refused("no outcome yet", "--where \"stage <> 'Open'\"");
    assertThat(
            new Cases(folder)
                .train(
                    "leaks/open_stage.csv",
                    Cases.L,
                    "--order",
                    "Lost,Won",
                    "--where",
                    "stage <> 'Open'")
                .succeeded()
                .out())
        .contains("Read 379 rows")
        .containsPattern("Won +102 ");
  }

  @Test
  void aTallyHasReachedItsStage() {
    Cli run = train("leaks/tallies.csv", "--stages clicks,orders").succeeded();
    assertThat(run.out()).containsPattern("(?s)clicks +103 +146 .* orders +43 +43 ");
    assertThat(run.err()).contains("'clicks' is above 1 in 62 rows");
  }

  @Test
  void oneEventFromAWrongClockClosesNoJourney() {
    Cli run =
        train(
                "files/bad-clock.csv",
                "--events event --order saw,clicked,bought --id journey --time time --window 7d")
            .succeeded();
    assertThat(run.out()).contains("ends at 2025-03-20T23:24Z", "105 journeys are still open");
    assertThat(run.err()).contains("warning: the log has 1 time of 2035-03-10");
  }
}
