/**
 * Internal. The sums over blocks that a fit needs: loss, gradient and curvature.
 *
 * <p>Boundaries are numbered from 0 in the numerical core: boundary k lies between stages k and
 * k+1.
 */
package prestoml.loss;
