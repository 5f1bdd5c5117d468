/** Internal. Whole tasks on a table, as the commands run them. */
package prestoml.workflow;
