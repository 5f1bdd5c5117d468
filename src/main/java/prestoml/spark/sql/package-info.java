/** Internal. Helpers for DataFrames: names, schemas, cells and sampling. */
package prestoml.spark.sql;
