/** Writes a model's scoring graph as one SQL query. */
package prestoml.export;
