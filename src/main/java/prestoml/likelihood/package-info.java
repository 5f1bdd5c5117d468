/**
 * Internal. Rows as primitive blocks, and the sums over them that a fit needs: column moments,
 * loss, gradient and curvature. Nothing here knows where the blocks live.
 *
 * <p>Boundaries are numbered from 0 in the numerical core: boundary k lies between stages k and
 * k+1.
 */
package prestoml.likelihood;
