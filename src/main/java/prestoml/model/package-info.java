/** Internal. What a fit leaves behind, and how it gives probabilities. */
package prestoml.model;
