package prestoml.loss;

import prestoml.blocks.Reduction;
import prestoml.blocks.Split;

/** The paper's likelihood: -log P(the row's own stage). {@link RowTerms} is its kernel. */
public record StageLoss() implements Loss {
  @Override
  public String paramValue() {
    return "stage";
  }

  @Override
  public Reduction gradient(Coefficients model, Split split) {
    return new Gradient(model, split);
  }

  @Override
  public Reduction hessian(Coefficients model, Split split, GramShape shape, double[] rates) {
    return new Hessian(model, split, shape, rates);
  }

  @Override
  public boolean hasGaps() {
    return true;
  }

  @Override
  public double offset(int boundary) {
    return 0;
  }
}
