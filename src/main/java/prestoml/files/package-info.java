/** Internal. Users' files: detection in front of Spark's readers, and output files. */
package prestoml.files;
