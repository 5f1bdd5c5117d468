/** Internal. What one cell of a table means: a number, a level, a time or a vector. */
package prestoml.parse;
