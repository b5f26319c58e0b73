package dev.evalsync.ingest.slack.reading;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Fits the weights of {@link RemarkModel}. The settings were chosen by cross-validation. */
final class RemarkTraining {
  /** Rarer features only memorise their threads. */
  private static final int MIN_REMARKS = 10;

  /** The inverse of the strength of L2 regularisation. */
  private static final double COST = 0.15;

  private record Example(Set<String> features, boolean positive) {}

  private final List<Example> stating = new ArrayList<>();
  private final List<Example> contesting = new ArrayList<>();
  private final Map<String, Integer> counts = new TreeMap<>();

  private RemarkTraining() {}

  /** The content of {@link RemarkModel#FILE}. */
  static String weightsFrom(List<LabelledThread> threads) {
    RemarkTraining training = new RemarkTraining();
    for (LabelledThread thread : threads) {
      thread
          .thread()
          .discussion(thread.with("A").get(0))
          .ifPresent(
              discussion -> {
                training
                    .add(thread, discussion)
                    .forEach(feature -> training.counts.merge(feature, 1, Integer::sum));
                training.add(thread, thinned(thread, discussion));
              });
    }
    List<String> features =
        training.counts.keySet().stream()
            .filter(feature -> training.counts.get(feature) >= MIN_REMARKS)
            .toList();
    double[] states = fit(features, training.stating);
    double[] contests = fit(features, training.contesting);
    return IntStream.range(0, features.size())
        .mapToObj(
            i ->
                String.format(
                    Locale.ROOT, "%s\t%.2f\t%.2f\n", features.get(i), states[i], contests[i]))
        .collect(Collectors.joining("", "feature\tstates\tcontests\n", ""));
  }

  /**
   * The discussion without half of its asides. Written threads nearly all end in thanks, and would
   * otherwise teach that a last message is never the note.
   */
  private static Discussion thinned(LabelledThread labels, Discussion discussion) {
    Random random = new Random(labels.name().hashCode());
    return new Discussion(
        discussion.answer(),
        discussion.remarks().stream()
            .filter(remark -> "NSX".indexOf(labels.labelOf(remark)) >= 0 || random.nextBoolean())
            .toList());
  }

  /** Adds the remarks as examples, and returns the features of all of them. */
  private List<String> add(LabelledThread labels, Discussion discussion) {
    List<String> seen = new ArrayList<>();
    String earlier = "";
    for (Remark remark : discussion.remarks()) {
      Set<String> features = RemarkFeatures.of(discussion, remark);
      char label = labels.labelOf(remark);
      boolean states = label == 'N' || label == 'S';
      if (states || label == '-') {
        stating.add(new Example(features, states));
      }
      // A statement contests an earlier wrong one, unless a message between them did so.
      if (label == 'X' || label == '-' || !earlier.contains("X")) {
        contesting.add(new Example(features, label == 'X' || (states && earlier.contains("S"))));
      }
      earlier += label;
      seen.addAll(features);
    }
    return seen;
  }

  private static double[] fit(List<String> features, List<Example> examples) {
    Map<String, Integer> columns = new HashMap<>();
    features.forEach(feature -> columns.put(feature, columns.size()));
    List<int[]> rows =
        examples.stream()
            .map(
                example ->
                    example.features().stream()
                        .filter(columns::containsKey)
                        .mapToInt(columns::get)
                        .sorted()
                        .toArray())
            .toList();
    Problem problem = new Problem();
    problem.l = rows.size();
    problem.n = features.size();
    problem.bias = -1;
    problem.y = examples.stream().mapToDouble(example -> example.positive() ? 1 : -1).toArray();
    double[] scales = scales(rows, problem.y, features.size());
    problem.x =
        rows.stream()
            .map(
                row ->
                    IntStream.of(row)
                        .mapToObj(column -> new FeatureNode(column + 1, scales[column]))
                        .toArray(Feature[]::new))
            .toArray(Feature[][]::new);
    Linear.disableDebugOutput();
    Model model = Linear.train(problem, new Parameter(SolverType.L2R_LR, COST, 1e-5));
    // The library gives the weights for whichever class it lists first.
    int sign = model.getLabels()[0];
    return IntStream.range(0, scales.length)
        .mapToDouble(column -> sign * model.getFeatureWeights()[column] * scales[column])
        .toArray();
  }

  /**
   * Scales each feature by its naive Bayes log-count ratio, so that regularisation spares a rare
   * word that only one class has.
   */
  private static double[] scales(List<int[]> rows, double[] classes, int columns) {
    double[] positive = DoubleStream.generate(() -> 1).limit(columns).toArray();
    double[] negative = positive.clone();
    for (int row = 0; row < rows.size(); row++) {
      for (int column : rows.get(row)) {
        (classes[row] > 0 ? positive : negative)[column]++;
      }
    }
    double balance = DoubleStream.of(negative).sum() / DoubleStream.of(positive).sum();
    return IntStream.range(0, columns)
        .mapToDouble(
            column -> (1 + Math.abs(Math.log(balance * positive[column] / negative[column]))) / 2)
        .toArray();
  }
}
