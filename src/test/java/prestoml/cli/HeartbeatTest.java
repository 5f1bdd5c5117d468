package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class HeartbeatTest {
  private static long inSeconds(int seconds) {
    return System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
  }

  @Test
  void aLongStepTellsItsShareDoneOnceInEachSilence() {
    try (Heartbeat heartbeat = new Heartbeat(line -> {})) {
      heartbeat.heard("learning scales: update 1 of 6");
      heartbeat.heard("warning: a column looks odd");
      heartbeat.began(7, 4);
      heartbeat.finishedTask(6);
      heartbeat.finishedTask(7);
      assertThat(heartbeat.due(inSeconds(-60))).isEmpty();
      long later = inSeconds(60);
      assertThat(heartbeat.due(later)).contains("learning scales: 25% of this pass done");
      assertThat(heartbeat.due(later + 1)).isEmpty();
    }
  }

  @Test
  void aShareThatIsNotKnownIsNotToldAsNone() {
    try (Heartbeat heartbeat = new Heartbeat(line -> {})) {
      heartbeat.heard("scoring");
      heartbeat.began(1, 1);
      assertThat(heartbeat.due(inSeconds(60))).contains("scoring: still working");
    }
  }

  @Test
  void nothingIsSaidWhileNoTaskIsLeft() {
    try (Heartbeat heartbeat = new Heartbeat(line -> {})) {
      heartbeat.began(1, 1);
      heartbeat.finishedTask(1);
      assertThat(heartbeat.due(inSeconds(60))).isEmpty();
    }
  }

  @Test
  void aHiddenLineNamesTheStepAndLeavesTheSilence() {
    try (Heartbeat heartbeat = new Heartbeat(line -> {})) {
      heartbeat.heard("encoding");
      long later = inSeconds(10);
      heartbeat.noted("tuning value 7: regParam 0.1");
      heartbeat.began(1, 1);
      assertThat(heartbeat.hasBeenSilent(inSeconds(-1))).isFalse();
      assertThat(heartbeat.hasBeenSilent(later)).isTrue();
      assertThat(heartbeat.due(inSeconds(60))).contains("tuning value 7: still working");
    }
  }
}
