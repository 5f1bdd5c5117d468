package prestoml.solver;

import java.util.function.Consumer;
import prestoml.blocks.Split;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.Loss;

/**
 * The smooth function that a fit minimises beside its penalty. Each request waits for the next
 * pass, so that several fits can share one.
 */
public interface Objective {
  /** Asks for the value and the gradient, laid out as {@link prestoml.loss.Gradient} says. */
  void gradient(Coefficients at, Split split, Consumer<double[]> sums);

  /** Asks for second derivatives; {@code rates} are as in {@link Loss#hessian}. */
  void hessian(
      Coefficients at, Split split, GramShape shape, double[] rates, Consumer<double[]> sums);

  /** Whether the Hessian has terms between boundaries. */
  boolean hasGaps();

  /** A loss summed over the blocks. */
  record OfRows(Loss loss, Passes passes) implements Objective {
    @Override
    public void gradient(Coefficients at, Split split, Consumer<double[]> sums) {
      passes.request(loss.gradient(at, split), sums);
    }

    @Override
    public void hessian(
        Coefficients at, Split split, GramShape shape, double[] rates, Consumer<double[]> sums) {
      passes.request(loss.hessian(at, split, shape, rates), sums);
    }

    @Override
    public boolean hasGaps() {
      return loss.hasGaps();
    }
  }
}
