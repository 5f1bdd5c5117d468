/** Internal. A table, the roles of its columns, and its cells in batches. */
package prestoml.data;
