#include "support/core.h"

extern "C" {
#include "base/output.h"
#include "base/text_table.h"
}

namespace {

bool error_has(const std::string &part) {
  return std::string(fesfm_last_error()).find(part) != std::string::npos;
}

std::string utf16(const std::string &ascii, bool big_end) {
  std::string wide = big_end ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : ascii) wide += big_end ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

fesfm_status read_table(const std::string &text, Numbers *numbers) {
  SCRATCH(memory);
  write_file("table", text);
  text_table t{};
  const text_form form = {3, "three numbers", {"type", "radi", "s"}};
  const fesfm_status status = text_table_read("table", &form, &memory, &t);
  if (status == FESFM_OK) numbers->assign(t.numbers, t.numbers + 3 * t.rows);
  return status;
}

TEST(TextTable, ReadsFilesAsPeopleSaveThem) {
  const Folder folder;
  const std::string plain = "1 1.2 0.85\n2 -1.7 0.72\n";
  for (const std::string &text : std::vector<std::string>{
           plain, "1 1.2 0.85\r\n2 -1.7 0.72", "1 1.2 0.85\r2 -1.7 0.72\r", "\xEF\xBB\xBF" + plain,
           utf16(plain, false), utf16(plain, true), utf16(plain, false).substr(2),
           "1\t1.2\t0.85\n\n \n2, -1.7, 0.72,\n", "1;1,2;0,85\n;;\n2;-1,7;0,72\n",
           "Radii in \xC5, set 2\ntype r s\n" + plain,
           "# note\n1 12D-1 .85 ! one\n\"2\",\"\u22121.7\",\u00A0+7.2E-1 # two\n"}) {
    Numbers numbers;
    ASSERT_OK(read_table(text, &numbers)) << text;
    EXPECT_EQ(numbers, (Numbers{1, 1.2, 0.85, 2, -1.7, 0.72})) << text;
  }
}

TEST(TextTable, NamesTheLineThatItCannotRead) {
  const Folder folder;
  for (const char *row :
       {"2 1,7 0,72", "2 1.7", "2 1.7x 0.72", "2 nan 0.72", "2 1e999 0.72", "more words"}) {
    Numbers numbers;
    EXPECT_EQ(read_table(std::string("# note\n1 1.2 0.85\n") + row, &numbers), FESFM_BAD_INPUT)
        << row;
    EXPECT_TRUE(error_has("line 3")) << fesfm_last_error();
  }
}

TEST(TextTable, FollowsAHeaderWithOtherOrMoreColumns) {
  const Folder folder;
  Numbers numbers;
  for (const char *text :
       {"Type,s,Radius\n1 0.85 1.2", "# atom_type s radius/nm\n1 0.85 1.2",
        "# radius and s by type\nType,Radius,s\n1 1.2 0.85", "# radius and s by type\n1 1.2 0.85",
        "element radius (A) type S mass\nH 1.2 1 0.85 1.008",
        "Element;Born radius [A];atom type;s\nH;1,2;1;0,85\n",
        "s\tnote\ttype\tradius\n\n0.85\tsp3\t1\t1.2 # one"}) {
    ASSERT_OK(read_table(text, &numbers)) << text;
    EXPECT_EQ(numbers, (Numbers{1, 1.2, 0.85})) << text;
  }
  for (const auto &[text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"s type radius\n0.85 1 1.2 7", "line 1: the header names 3 columns"},
           {"s type radius\n0.85 1 1.2\n0.7 2", "line 3: there are 2"},
           {"type radius radius s\n1 1.2 1.3 0.85", "two names for one column"},
           {"name type radius s\nH 1 1.2 0.85\nC 2 wide 0.7", "line 3: 'wide' is not a number"}}) {
    EXPECT_EQ(read_table(text, &numbers), FESFM_BAD_INPUT) << text;
    EXPECT_TRUE(error_has(cause)) << fesfm_last_error();
  }
}

TEST(TextTable, RowsThatGoByTheirOrderMustBeInIt) {
  const Folder folder;
  SCRATCH(memory);
  text_table t{};
  const text_form form = {0, "vectors", {"x", "y", "z"}};
  write_file("table", "id Z Y X\n4 3 2 1\n9 6 5 4\n");
  ASSERT_OK(text_table_read("table", &form, &memory, &t));
  EXPECT_EQ(Numbers(t.numbers, t.numbers + t.count), (Numbers{1, 2, 3, 4, 5, 6}));
  write_file("table", "id x y z\n9 3 2 1\n4 6 5 4\n");
  EXPECT_EQ(text_table_read("table", &form, &memory, &t), FESFM_BAD_INPUT);
  EXPECT_TRUE(error_has("out of order"));
}

TEST(Output, KeepsTheOldFileUntilTheNewOneIsWhole) {
  const Folder folder;
  write_file("result", "old");
  const output_writer writer = [](FILE *file, const void *status) {
    fputs("new", file);
    fflush(file);
    EXPECT_EQ(read_file("result"), "old");
    return *static_cast<const fesfm_status *>(status);
  };
  for (const fesfm_status status : {FESFM_NO_MEMORY, FESFM_OK}) {
    EXPECT_OK(fesfm_file_check("result"));
    EXPECT_EQ(output_write("result", writer, &status), status);
    EXPECT_EQ(read_file("result"), status == FESFM_OK ? "new" : "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator("."), {}), 1);
  }
}

TEST(Output, WritesThroughALink) {
  const Folder folder;
  write_file("real", "old");
  std::filesystem::create_symlink("real", "link");
  EXPECT_OK(output_write(
      "link",
      [](FILE *file, const void *) { return fputs("new", file) < 0 ? FESFM_IO_ERROR : FESFM_OK; },
      nullptr));
  EXPECT_TRUE(std::filesystem::is_symlink("link"));
  EXPECT_EQ(read_file("real"), "new");
}

class ModelFile : public testing::Test {
 protected:
  void SetUp() override {
    Toy toy({0, 0, 0}, [](const double *x) {
      return spring(2, x[0], 1) + spring(1, x[1], x[0]) + spring(1, x[2], 0);
    });
    toy.options.walkers = 32;
    toy.options.steps = 16;
    fesfm_job *job = nullptr;
    ASSERT_OK(toy.choose("position 1 x", "gaussian 1"));
    ASSERT_OK(fesfm_job_create(toy.system, toy.cv, toy.prior, &toy.options, &job));
    for (int epoch = 0; epoch < 4; epoch++) ASSERT_OK(fesfm_job_epoch(job, -1));
    ASSERT_OK(fesfm_job_model(job, &model));
    fesfm_job_free(job);
    ASSERT_OK(fesfm_model_save(model, "model"));
  }
  ~ModelFile() override { fesfm_model_free(model); }

  static fesfm_status load(const std::string &bytes) {
    write_file("other", bytes);
    fesfm_model *loaded = nullptr;
    const fesfm_status status = fesfm_model_load("other", &loaded);
    fesfm_model_free(loaded);
    return status;
  }

  static Numbers draw(const fesfm_model *from, int first, int count) {
    fesfm_sampler *sampler = nullptr;
    Numbers rows(count);
    EXPECT_OK(fesfm_sampler_create(from, 0.6, FESFM_BARE_FLOW, 9, &sampler));
    if (sampler) fesfm_sampler_draw(sampler, first, count, rows.data());
    fesfm_sampler_free(sampler);
    return rows;
  }

  Folder folder;
  fesfm_model *model = nullptr;
};

TEST_F(ModelFile, LosesNothing) {
  fesfm_model *loaded = nullptr;
  ASSERT_OK(fesfm_model_load("model", &loaded));
  EXPECT_OK(fesfm_model_save(loaded, "again"));
  EXPECT_EQ(read_file("again"), read_file("model"));
  const Numbers whole = draw(model, 0, 100);
  EXPECT_EQ(draw(loaded, 40, 60), Numbers(whole.begin() + 40, whole.end()));
  fesfm_model_free(loaded);
}

TEST_F(ModelFile, AnyDamageIsFound) {
  const std::string bytes = read_file("model");
  std::mt19937 random(3);
  for (int trial = 0; trial < 300; trial++) {
    std::string changed = bytes;
    char &byte = changed[random() % (trial % 2 ? 3000 : bytes.size())];
    byte = char(byte ^ 1 << random() % 8);
    EXPECT_EQ(load(trial % 10 ? changed : bytes.substr(0, random() % bytes.size())),
              FESFM_BAD_INPUT);
    EXPECT_TRUE(error_has("damaged") && error_has("other")) << fesfm_last_error();
  }
  EXPECT_EQ(load(""), FESFM_BAD_INPUT);
  EXPECT_EQ(load(bytes + " "), FESFM_BAD_INPUT);
}

TEST_F(ModelFile, ALaterVersionIsNamed) {
  std::string bytes = read_file("model");
  bytes[bytes.find("\"format_version\":\"") + 18] = '7';
  EXPECT_EQ(load(bytes), FESFM_BAD_INPUT);
  EXPECT_TRUE(error_has("version 7")) << fesfm_last_error();
}

} // namespace
