#include "search/routine.hpp"

#include <gmock/gmock.h>

namespace myrmex::core::testing {
namespace {

Routine spell(std::string word, std::string& trace) {
  for (const char letter : word) {
    if (letter == '!') {
      throw Interrupted();
    }
    trace += letter;
    co_yield Step{};
  }
}

Routine bracket(std::string word, std::string& trace) {
  trace += '(';
  co_await spell(word, trace);
  trace += ')';
}

Routine sentence(std::vector<std::string> words, std::string& trace) {
  for (const std::string& word : words) {
    co_await bracket(word, trace);
  }
}

TEST(Routine, AnAwaitedRoutinesStepsCountAsTheCallersAndNothingElseDoes) {
  std::string trace;
  for (Routine routine = sentence({"ab", "", "c"}, trace); routine.step();) {
    trace += '.';
  }
  EXPECT_EQ(trace, "(a.b.)()(c.)");
}

TEST(Routine, AnExceptionPassesThroughThoseThatAwaitAndEndsThem) {
  std::string trace;
  Routine routine = sentence({"a!b", "c"}, trace);
  EXPECT_TRUE(routine.step());
  EXPECT_THROW(routine.step(), Interrupted);
  EXPECT_FALSE(routine.step());
  EXPECT_EQ(trace, "(a");
}

TEST(Routine, CanBeDroppedWhileItAwaits) {
  const std::string word(100, 'a');  // On the heap, where the sanitizer would see it leak.
  std::string trace;
  EXPECT_TRUE(sentence({word}, trace).step());
  EXPECT_EQ(trace, "(a");
}

}  // namespace
}  // namespace myrmex::core::testing
