package dev.evalsync.ingest.hosted;

/**
 * Whose rows a publisher writes. Two owners never replace or remove each other's.
 *
 * @param dataset the dataset's name, by which alone release 1.0 marked its rows
 * @param source where the rows come from, the same in every checkout. Slashes part a path in it
 */
public record Owner(String dataset, String source) {
  /** How a published item stands to an owner. */
  enum Claim {
    OWN,
    /** From a folder around the owner's path, or from a file within it. */
    OVERLAPPING,
    /** Release 1.0 published it under the same name, which another source may have too. */
    SAME_NAME,
    FOREIGN
  }

  /** The owner of the rows that live in the service alone, such as those from Slack. */
  public static Owner ofService(String dataset) {
    return new Owner(dataset, "service:" + dataset);
  }

  Claim claim(PublishMarker marker) {
    String other = marker.source();
    if (other.isEmpty()) {
      return marker.from().equals(dataset) ? Claim.SAME_NAME : Claim.FOREIGN;
    }
    if (other.equals(source)) {
      return Claim.OWN;
    }
    return liesWithin(other) || other.startsWith(source + "/") ? Claim.OVERLAPPING : Claim.FOREIGN;
  }

  boolean liesWithin(String other) {
    return !other.isEmpty() && source.startsWith(other + "/");
  }
}
