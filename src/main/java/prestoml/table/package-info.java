/**
 * Internal. Whole jobs on a table, as the commands run them: preparing, fitting, scoring and
 * evaluating.
 */
package prestoml.table;
