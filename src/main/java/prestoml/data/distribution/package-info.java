/** Internal. How each of a model's variables is distributed over a table, in training or later. */
package prestoml.data.distribution;
