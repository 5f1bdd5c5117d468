/** Internal. Exact, weighted scores of a scored DataFrame. */
package prestoml.metrics;
