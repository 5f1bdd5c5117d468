/** Internal. A table's columns: their profile, their use, the outcome and its leaks. */
package prestoml.columns;
