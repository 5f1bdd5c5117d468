/** Internal. Caches on the executors, and passes over them. */
package prestoml.spark.exec;
