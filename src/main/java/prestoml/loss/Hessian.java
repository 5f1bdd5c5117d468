package prestoml.loss;

import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;

/**
 * The second derivatives of the weighted loss at one model, laid out by {@code shape}.
 *
 * @param rates for each stage, the share of rows that the off-diagonal products use
 */
public record Hessian(Coefficients model, Split split, GramShape shape, double[] rates)
    implements BlockAggregator {
  @Override
  public int size() {
    return shape.size();
  }

  @Override
  public Accumulator start(Workspace shared) {
    StageKernel kernel = new StageKernel(model, split);
    Grams grams = new Grams(shape);
    int boundaries = model.boundaries();
    return Accumulator.of(
        block -> {
          for (int stage = 0; stage < block.stages(); stage++) {
            int from = block.from(stage);
            int to = block.to(stage);
            if (from < to) {
              kernel.curvatures(block, stage, from, to);
              if (stage > 0) {
                grams.add(stage - 1, block.rows(), from, to, kernel.upper, rates[stage]);
              }
              if (stage < boundaries) {
                grams.add(stage, block.rows(), from, to, kernel.lower, rates[stage]);
              }
              if (stage > 0 && stage < boundaries) {
                grams.add(boundaries + stage - 1, block.rows(), from, to, kernel.gap, rates[stage]);
              }
            }
          }
        },
        grams::result);
  }
}
