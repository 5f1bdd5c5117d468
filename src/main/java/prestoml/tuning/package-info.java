/** Internal. From blocks to a finished fit: the grid, the folds, selection and the ensemble. */
package prestoml.tuning;
