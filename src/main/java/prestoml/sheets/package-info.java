/**
 * A table's cells in compact form: each column of some thousands of rows as its distinct cells and
 * a code for each row. Whatever is done to a cell is then done once for all the rows that share it.
 */
package prestoml.sheets;
