/** Internal. What Spark ML's stages need: Params, and saving whole or not at all. */
package prestoml.spark.ml;
