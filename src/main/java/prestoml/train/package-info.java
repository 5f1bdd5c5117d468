/** Internal. Fits or refreshes a funnel model on a table. */
package prestoml.train;
