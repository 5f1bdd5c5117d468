/**
 * Internal. Users' files: detection in front of Spark's readers, a profile of every column, the
 * encoding that follows from it, and output files.
 */
package prestoml.table;
