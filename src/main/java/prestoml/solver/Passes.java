package prestoml.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;

/** Gathers requests for sums, runs all that are waiting in one pass, and counts the passes. */
public final class Passes {
  private final BlockStore blocks;
  private final List<BlockAggregator> aggregators = new ArrayList<>();
  private final List<Consumer<double[]>> receivers = new ArrayList<>();
  private int count;

  public Passes(BlockStore blocks) {
    this.blocks = blocks;
  }

  /** Asks for a sum in the next pass. Results are delivered in the order of the requests. */
  public void request(BlockAggregator aggregator, Consumer<double[]> receiver) {
    aggregators.add(aggregator);
    receivers.add(receiver);
  }

  /** Runs the next pass, if anything is waiting. */
  public void run() {
    if (aggregators.isEmpty()) {
      return;
    }
    count++;
    List<double[]> results = blocks.sum(List.copyOf(aggregators));
    List<Consumer<double[]>> waiting = List.copyOf(receivers);
    aggregators.clear();
    receivers.clear();
    for (int i = 0; i < results.size(); i++) {
      waiting.get(i).accept(results.get(i));
    }
  }

  /** Runs the next pass for this sum, and for whatever else is waiting. */
  public double[] sum(BlockAggregator aggregator) {
    double[][] result = new double[1][];
    request(aggregator, sums -> result[0] = sums);
    run();
    return result[0];
  }

  /** Counts so many passes too, which were made over other blocks of the same rows. */
  public void include(int earlier) {
    count += earlier;
  }

  public int count() {
    return count;
  }

  public Census census() {
    return blocks.census();
  }
}
