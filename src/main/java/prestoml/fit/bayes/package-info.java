/** Internal. The default fit: prior variances by empirical Bayes, and a Laplace approximation. */
package prestoml.fit.bayes;
