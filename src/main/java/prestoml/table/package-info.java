/**
 * Internal. Whole jobs on a table, as the commands run them: preparing, fitting, comparing and
 * scoring.
 */
package prestoml.table;
