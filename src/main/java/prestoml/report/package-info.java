/** Internal. Explanations of a fitted model, as values, as text and as the HTML report. */
package prestoml.report;
