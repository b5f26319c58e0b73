package dev.evalsync.judge.text;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.extjwnl.JWNLException;
import net.sf.extjwnl.data.IndexWord;
import net.sf.extjwnl.data.POS;
import net.sf.extjwnl.data.Pointer;
import net.sf.extjwnl.data.PointerType;
import net.sf.extjwnl.data.Synset;
import net.sf.extjwnl.dictionary.AbstractCachingDictionary;
import net.sf.extjwnl.dictionary.Dictionary;
import org.jspecify.annotations.Nullable;

/** What WordNet knows of English words and names. It is read at the first question. */
final class Lexicon {
  // WordNet lists a word's senses by frequency, and the rare ones would relate it to anything.
  private static final int COMMON_SENSES = 3;
  private static final int MAX_REMEMBERED = 20_000;
  private static final Set<PointerType> KIN =
      EnumSet.of(PointerType.DERIVATION, PointerType.PERTAINYM, PointerType.SIMILAR_TO);
  private static final Map<String, Entry> REMEMBERED = new HashMap<>();
  private static @Nullable Dictionary wordNet;

  /**
   * A word or a phrase. Its senses are WordNet's numbers for them.
   *
   * @param bases its forms without inflection, such as "buy" for "bought"
   * @param senseCount how many senses it has, rare ones included; 0 if it is unknown
   * @param name whether it is only ever a name, as "bergen" is
   * @param kin its senses and their near kin, as Danish is of Denmark
   */
  record Entry(
      Set<String> bases,
      int senseCount,
      boolean name,
      Set<Long> firstSenses,
      Set<Long> senses,
      Set<Long> kin,
      Set<Long> opposites) {
    boolean isKnown() {
      return senseCount > 0;
    }

    boolean isFormOf(Word other) {
      return !Collections.disjoint(bases, of(other).bases);
    }

    /** Stricter than kinship: both must mean it in their first sense, unless both are names. */
    boolean isSameAs(Entry other) {
      return (name && other.name)
          ? isKinOf(other)
          : !Collections.disjoint(firstSenses, other.firstSenses);
    }

    boolean isKinOf(Entry other) {
      return !Collections.disjoint(kin, other.senses) || !Collections.disjoint(senses, other.kin);
    }

    boolean isOppositeOf(Entry other) {
      return !Collections.disjoint(opposites, other.senses) && !isKinOf(other);
    }
  }

  private Lexicon() {}

  static Entry of(Word word) {
    return of(word.key());
  }

  static synchronized Entry of(String lowerCase) {
    if (REMEMBERED.size() > MAX_REMEMBERED) {
      REMEMBERED.clear();
    }
    return REMEMBERED.computeIfAbsent(lowerCase, Lexicon::lookUp);
  }

  private static Entry lookUp(String text) {
    Set<String> bases = new HashSet<>(Set.of(text));
    List<Synset> common = new ArrayList<>();
    Set<Long> first = new HashSet<>();
    int count = 0;
    boolean name = true;
    try {
      for (IndexWord form : forms(text)) {
        bases.add(form.getLemma());
        int senses = form.getSynsetOffsets().length;
        count += senses;
        first.add(id(form.getPOS(), form.getSenses().get(0).getOffset()));
        for (int i = 0; i < Math.min(senses, COMMON_SENSES); i++) {
          Synset sense = form.getSenses().get(i);
          common.add(sense);
          name &=
              sense.getWords().stream()
                  .filter(word -> word.getLemma().equalsIgnoreCase(form.getLemma()))
                  .allMatch(word -> Character.isUpperCase(word.getLemma().charAt(0)));
        }
      }
      Set<Long> senses =
          common.stream()
              .map(sense -> id(sense.getPOS(), sense.getOffset()))
              .collect(Collectors.toSet());
      Set<Long> kin = new HashSet<>(senses);
      Set<Long> opposites = new HashSet<>();
      for (Pointer link : common.stream().flatMap(sense -> sense.getPointers().stream()).toList()) {
        if (KIN.contains(link.getType()) || link.getType() == PointerType.ANTONYM) {
          (KIN.contains(link.getType()) ? kin : opposites)
              .add(id(link.getTargetPOS(), link.getTargetOffset()));
        }
      }
      return new Entry(
          Set.copyOf(bases),
          count,
          name && count > 0,
          Set.copyOf(first),
          Set.copyOf(senses),
          Set.copyOf(kin),
          Set.copyOf(opposites));
    } catch (JWNLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static List<IndexWord> forms(String text) throws JWNLException {
    if (!text.matches("[a-z]{2,30}( [a-z]{1,30}){0,4}")) {
      return List.of();
    }
    if (wordNet == null) {
      wordNet = Dictionary.getDefaultResourceInstance();
      ((AbstractCachingDictionary) wordNet).setCacheCapacity(1_000);
    }
    List<IndexWord> forms = new ArrayList<>();
    for (POS kind : POS.values()) {
      // Of a phrase, the library would give each word's base too.
      Set<String> spellings = new LinkedHashSet<>(List.of(text));
      if (!text.contains(" ")) {
        spellings.addAll(wordNet.getMorphologicalProcessor().lookupAllBaseForms(kind, text));
      }
      for (String spelling : spellings) {
        Optional.ofNullable(wordNet.getIndexWord(kind, spelling)).ifPresent(forms::add);
      }
    }
    return forms;
  }

  private static Long id(POS kind, long offset) {
    return offset * 8 + kind.getId();
  }
}
