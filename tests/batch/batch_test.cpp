#include "kasteleyn/batch.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <thread>

#include "support/enumeration.hpp"
#include "support/scratch_folder.hpp"
#include "support/terms.hpp"

namespace kasteleyn::support {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

Family small_family() {
  return {{UnitCell::from_name("square"), 3, 3, Boundary::periodic}, {}, 5};
}

std::vector<BatchRow> rows_of(const std::vector<fs::path>& paths, unsigned threads) {
  BatchOptions options;
  options.threads = threads;
  std::vector<BatchRow> rows;
  const auto on_row = [&, caller = std::this_thread::get_id()](BatchRow row) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    rows.push_back(std::move(row));
  };
  EXPECT_TRUE(solve_files(paths, on_row, options));
  return rows;
}

TEST(Batch, SolvesASetInOrderOnAnyNumberOfThreads) {
  const ScratchFolder folder;
  SampleFileOptions writing;
  writing.first_index = 999'990;
  writing.threads = 2;
  const std::vector<fs::path> files = write_samples(small_family(), 20, folder.path("a/set"), writing);
  ASSERT_EQ(files.size(), 20);
  EXPECT_EQ(files.front().filename(), "sample-0999990.txt");
  EXPECT_TRUE(std::ranges::is_sorted(files));
  for (const unsigned threads : {1, 4}) {
    const std::vector<BatchRow> rows = rows_of({folder.path("a/set")}, threads);
    ASSERT_EQ(rows.size(), files.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      EXPECT_EQ(rows[k].file, files[k]);
      const Terms terms = Model::from_family(small_family(), writing.first_index + k).to_terms();
      EXPECT_EQ(rows[k].result.value().energy, enumerate_terms(terms));
    }
  }
}

TEST(Batch, FindsAFolderInALongListOfFiles) {
  const ScratchFolder folder;
  std::vector<fs::path> paths(120, folder.file("bond", "1 2 1\n"));
  const std::vector<fs::path> set = write_samples(small_family(), 2, folder.path("set"), {});
  paths[60] = folder.path("set");
  const std::vector<BatchRow> rows = rows_of(paths, 1);
  ASSERT_EQ(rows.size(), 121);
  EXPECT_EQ(rows[61].file, set[1]);
}

TEST(Batch, GoesOnAfterABadFile) {
  const ScratchFolder folder;
  fs::create_directory(folder.path("empty"));
  const std::vector<BatchRow> rows = rows_of({folder.path("absent"), folder.file("bad", "1 2 1\n2 3 x\n"),
                                              folder.path("empty"), folder.file("good", "1 2 1\n1 2 2\n")},
                                             2);
  ASSERT_EQ(rows.size(), 4);
  EXPECT_THAT(rows[0].error, HasSubstr("absent: cannot open"));
  EXPECT_THAT(rows[1].error, HasSubstr("line 2"));
  EXPECT_THAT(rows[2].error, HasSubstr("folder"));
  EXPECT_EQ(rows[3].result.value().energy, Number::from_integer(-3));
  EXPECT_THAT(rows[3].warnings, testing::ElementsAre(HasSubstr("repeats")));
}

TEST(Batch, EndsItsThreadsAfterAStopOrAFailure) {
  const ScratchFolder folder;
  const std::vector<fs::path> files(50, folder.file("bond", "1 2 1\n"));
  std::size_t rows = 0;
  BatchOptions options;
  options.should_stop = [&rows] { return rows == 3; };
  EXPECT_FALSE(solve_files(files, [&rows](const BatchRow&) { ++rows; }, options));
  EXPECT_EQ(rows, 3);

  options = {};
  options.threads = 3;
  EXPECT_THROW(
      solve_files(files, [](const BatchRow&) { throw std::range_error("full"); }, options), std::range_error);
}

TEST(SampleFiles, WarnOfAnEarlierSetAndRefuseWhatIsNoFolder) {
  const ScratchFolder folder;
  std::vector<std::string> warnings;
  SampleFileOptions options;
  options.on_warning = [&warnings](const std::string& warning) { warnings.push_back(warning); };
  write_samples(small_family(), 3, folder.path("set"), options);
  EXPECT_THAT(warnings, testing::IsEmpty());
  write_samples(small_family(), 1, folder.path("set"), options);
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("earlier samples, 2 in all")));
  EXPECT_THAT([&] { write_samples(small_family(), 2, folder.file("file", "kept")); },
              refused_with("cannot create the folder"));
  EXPECT_EQ(read_file(folder.path("file")), "kept");
}

}  // namespace
}  // namespace kasteleyn::support
