/**
 * Internal. Judges a fitted model on new rows: its scores against their outcomes, and their drift.
 */
package prestoml.monitor;
