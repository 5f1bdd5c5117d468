/**
 * How the rate moves from day to day, and where it goes next: a state-space model of daily counts.
 */
package prestoml.fit.forecast;
