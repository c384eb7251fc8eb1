/** The part of jStat that is used. The package has no types of its own. */
declare module "jstat" {
  const jStat: {
    normal: {
      cdf(x: number, mean: number, deviation: number): number;
      inv(probability: number, mean: number, deviation: number): number;
    };
    studentt: { cdf(t: number, freedom: number): number; inv(probability: number, freedom: number): number };
    chisquare: { cdf(x: number, freedom: number): number };
  };
  export default jStat;
}
