/**
 * Internal. The proximal quasi-Newton solver, which runs on the driver.
 *
 * <p>It works in standardised coordinates: arrays are [boundary][slot], where slot 0 is the
 * intercept at the features' means and each later slot holds a coefficient times its column's
 * deviation.
 */
package prestoml.solver;
