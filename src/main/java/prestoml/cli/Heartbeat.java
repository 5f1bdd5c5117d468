package prestoml.cli;

import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.StorageStatistics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Says how far the current step is when nothing else has been said for a while. */
final class Heartbeat extends SparkListener implements AutoCloseable {
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);

  /**
   * A pass that has only just begun has no share worth telling, and may be one of many short ones.
   */
  private static final long SETTLING_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final Consumer<String> sink;
  private final Timer timer = new Timer("prestoml progress", true);
  private long lastSpoke = System.nanoTime();
  private long inputBytes;

  // The stage that began last: its number, its tasks, the bytes read before it, and when.
  private int stage = -1;
  private int tasks;
  private int tasksDone;
  private long bytesBefore;
  private long stageBegan;
  private String step = "working";

  Heartbeat(Consumer<String> sink) {
    this.sink = sink;
  }

  void start() {
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            due(System.nanoTime()).ifPresent(sink);
          }
        },
        1000,
        1000);
  }

  /** Another line of progress was shown; its first words name the step that is under way. */
  synchronized void heard(String message) {
    lastSpoke = System.nanoTime();
    noted(message);
  }

  /** The same of a line that was not shown. */
  synchronized void noted(String message) {
    if (!message.startsWith("warning: ")) {
      step = message.split(": ", 2)[0];
    }
  }

  /**
   * One task may read a whole file, so where tasks run in this process the bytes read count too.
   */
  synchronized void expectInput(long bytes) {
    inputBytes = bytes;
  }

  @Override
  public void onStageSubmitted(SparkListenerStageSubmitted submitted) {
    began(submitted.stageInfo().stageId(), submitted.stageInfo().numTasks());
  }

  synchronized void began(int id, int taskCount) {
    stage = id;
    stageBegan = System.nanoTime();
    tasks = taskCount;
    tasksDone = 0;
    bytesBefore = bytesRead();
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd end) {
    if (end.taskInfo().successful()) {
      finishedTask(end.stageId());
    }
  }

  synchronized void finishedTask(int id) {
    tasksDone += id == stage ? 1 : 0;
  }

  synchronized boolean hasBeenSilent(long now) {
    return now - lastSpoke >= QUIET_NANOS;
  }

  /** The line to show at this time, if any. */
  synchronized Optional<String> due(long now) {
    if (!hasBeenSilent(now) || tasksDone >= tasks || now - stageBegan < SETTLING_NANOS) {
      return Optional.empty();
    }
    lastSpoke = now;
    double share =
        Math.max(
            (double) tasksDone / tasks,
            inputBytes == 0 ? 0 : (double) (bytesRead() - bytesBefore) / (double) inputBytes);
    int percent = Math.min(99, (int) (100 * share));
    // A task that reads no file tells nothing until it ends.
    return Optional.of(
        step + (percent == 0 ? ": still working" : ": " + percent + "% of this pass done"));
  }

  /** From all of Hadoop's file systems, by this process. */
  private static long bytesRead() {
    long bytes = 0;
    for (Iterator<StorageStatistics> all = FileSystem.getGlobalStorageStatistics().iterator();
        all.hasNext(); ) {
      bytes += Objects.requireNonNullElse(all.next().getLong("bytesRead"), 0L);
    }
    return bytes;
  }

  @Override
  public void close() {
    timer.cancel();
  }
}
