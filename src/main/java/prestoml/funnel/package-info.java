/**
 * Internal. The learned model of a table as it is: its fit from the rows, what it keeps, and its
 * story.
 */
package prestoml.funnel;
