package prestoml.loss;

import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;

/** The paper's likelihood: -log P(the row's own stage). {@link StageKernel} is its kernel. */
public record StageLoss() implements Loss {
  @Override
  public String paramValue() {
    return "stage";
  }

  @Override
  public BlockAggregator gradient(Coefficients model, Split split) {
    return new Gradient(model, split);
  }

  @Override
  public BlockAggregator hessian(Coefficients model, Split split, GramShape shape, double[] rates) {
    return new Hessian(model, split, shape, rates);
  }

  @Override
  public boolean hasGaps() {
    return true;
  }
}
