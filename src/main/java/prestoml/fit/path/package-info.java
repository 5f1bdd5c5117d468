/** Internal. The paper's fit: a path of penalties, chosen among by cross-validation. */
package prestoml.fit.path;
