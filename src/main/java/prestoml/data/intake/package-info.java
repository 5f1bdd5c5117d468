/** Internal. The one read of a training table, without a report's totals. */
package prestoml.data.intake;
