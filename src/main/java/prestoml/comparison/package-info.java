/** Internal. Several models fitted on the same rows and scored on the same held-out ones. */
package prestoml.comparison;
