/** Internal. Plain values as text tables and as the HTML report. */
package prestoml.report;
