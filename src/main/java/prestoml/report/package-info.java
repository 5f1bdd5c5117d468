/** Internal. A fitted model for people: plain-text tables and the HTML report. */
package prestoml.report;
