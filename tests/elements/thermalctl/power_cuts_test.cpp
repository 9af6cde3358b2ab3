// SPDX-License-Identifier: LGPL-2.1-or-later
// Power cuts, slow modules, wrong models and settings from files.
#include "support/control_lines.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

/// A module under a running thermalctl that has applied so many settings.
struct Rig {
  Rig(const char* model, const std::string& properties, size_t settings, const sim::Faults& faults = {})
      : module(model, faults), pipeline(running(module.path(), cat("model=", model, " ", properties))) {
    pipeline.play();
    EXPECT_TRUE(await_statuses(pipeline, settings));
  }

  bool connected() const { return pipeline.property("c", "connected") == "true"; }
  bool await_requests(size_t more) const {
    return eventually(
        [&, total = module.requests().size() + more] { return module.requests().size() >= total; });
  }

  ModuleOnPty module;
  Pipeline pipeline;
};

TEST(Heartbeat, ARestartIsAWarningAndTheSettingsReturn) {
  Rig rig("f640", "heartbeat=20 denoise-spatial=7 mirror=both", 2);
  rig.module.module().cut_power({});
  ASSERT_TRUE(await_statuses(rig.pipeline, 4));
  EXPECT_EQ(rig.module.value("mirror"), "both");
  EXPECT_TRUE(rig.connected());
  EXPECT_THAT(rig.pipeline.warnings(), ElementsAre(HasSubstr("restarted: denoise-spatial has become 50")));
}

TEST(Heartbeat, WhatTheUserChangesByOtherMeansIsNoRestart) {
  Rig rig("ds-2tm06-lf", "heartbeat=20 brightness=70 contrast=9", 2);
  emit(rig.pipeline, "send-raw", "F0 05 36 78 02 00 64 14 FF");
  ASSERT_TRUE(eventually([&] { return rig.pipeline.property("c", "brightness") == "100"; }));
  emit(rig.pipeline, "factory-reset");
  ASSERT_TRUE(rig.await_requests(40));
  EXPECT_THAT(rig.pipeline.warnings(), IsEmpty());
}

TEST(Heartbeat, ACommandWaitsForOneReplyAtMost) {
  Rig rig("f640", "heartbeat=1 timeout=300 brightness=1 contrast=2 detail=3 denoise-spatial=4", 4,
          {.slow_shutter = true});
  rig.module.module().run_ffc(Milliseconds(200));
  const size_t before = rig.module.requests().size();
  rig.pipeline.set("c", "mirror", "both");
  const size_t when_set = rig.module.requests().size();
  ASSERT_TRUE(await_statuses(rig.pipeline, 5));
  const std::vector<std::string> requests = rig.module.requests();
  const auto command = std::ranges::find(requests, "AA 05 01 4C 01 08 05 EB AA") - requests.begin();
  EXPECT_THAT(command, AllOf(testing::Ge(before), testing::Le(when_set + 1)));
}

TEST(Control, AModuleOfAnotherModelGetsAWarning) {
  for (const auto& [real, named] :
       {std::pair("hm-tm5x", "ds-2tm06-lf"), {"ds-2tm06-lf", "hm-tm5x"}, {"f384", "f640"}}) {
    const ModuleOnPty module(real);
    Pipeline pipeline(one_shot(module.path(), cat("mirror=horizontal model=", named)));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr(cat("Set model to ", real))));
  }
}

TEST(Control, ASaveThatWaitsBehindARefusedSettingIsNotSent) {
  const ModuleOnPty refusing("hm-tm5x", {.refusing = true});
  Pipeline refused(one_shot(refusing.path(), "model=hm-tm5x brightness=70"));
  emit(refused, "save-settings");
  EXPECT_THAT(refused.run(), HasSubstr("Nothing was saved, since the module has not taken brightness"));
  EXPECT_THAT(refusing.requests("F0 05 36 74 10"), IsEmpty());
}

TEST(Control, TheCursorsPropertiesFollowEachOther) {
  Rig rig("ds-2tm06-nf", "heartbeat=20 cursor-position=10,20", 1);
  const auto is_at = [&](const char* x, const char* y) {
    return eventually([&] {
      return rig.pipeline.property("c", "cursor-x") == x && rig.pipeline.property("c", "cursor-y") == y &&
             rig.pipeline.property("c", "cursor-position").find(x) != std::string::npos;
    });
  };
  EXPECT_TRUE(is_at("10", "20"));
  emit(rig.pipeline, "cursor", "right");
  EXPECT_TRUE(is_at("11", "20"));
  rig.pipeline.set("c", "cursor-x", "77");
  EXPECT_TRUE(is_at("77", "20"));
  ASSERT_TRUE(rig.await_requests(10));
  EXPECT_THAT(rig.pipeline.warnings(), IsEmpty());
}

TEST(Control, AnOutputThatTheManualLacksIsSentWithAWarning) {
  for (const auto& [format, warnings] : {std::pair("bt1120", 1), {"bt656", 1}, {"cds3", 0}, {"off", 0}}) {
    Pipeline pipeline(one_shot("sim", cat("video-format=", format)));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(pipeline.warnings(),
                AllOf(SizeIs(warnings), testing::Each(HasSubstr("one of: cds3, cds2, lvcmos."))));
    EXPECT_THAT(pipeline.fields("thermal-control", "status"), ElementsAre("acknowledged"));
  }
}

void write_defaults_back(GstElement* element, bool while_running) {
  guint count = 0;
  g_autofree GParamSpec** specs = g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  for (GParamSpec* spec : std::span(specs, count)) {
    const std::string_view name = spec->name;
    if (spec->owner_type == G_OBJECT_TYPE(element) && (spec->flags & G_PARAM_WRITABLE) != 0 &&
        name != "device" && name != "model" &&
        (!while_running || (spec->flags & GST_PARAM_MUTABLE_PLAYING) != 0)) {
      g_object_set_property(G_OBJECT(element), spec->name, g_param_spec_get_default_value(spec));
    }
  }
}

TEST(Control, EveryDefaultCanBeWrittenBack) {
  for (const Target& target : serial_targets()) {
    if (target.dialect->caveat != nullptr) continue;
    Pipeline pipeline(cat("appsrc name=src ! thermalctl name=c device=sim model=", target.model,
                          " ! fakesink async=false"));
    write_defaults_back(pipeline.element("c"), false);
    pipeline.set("c", "command-interval", "0");
    pipeline.play();
    write_defaults_back(pipeline.element("c"), true);
    EXPECT_EQ(pipeline.run(), "EOS") << target.model;
    EXPECT_THAT(pipeline.warnings(), IsEmpty());
  }
  EXPECT_THAT(Pipeline(one_shot("sim", "nuc=true")).run(), HasSubstr("no setting 'nuc'"));
}

TEST(Control, AFrameForTheBootloaderGoesBeforeAnyPing) {
  const ModuleOnPty module("ds-2tm06-nf", {.mute = true});
  Pipeline pipeline(running(module.path(), "model=ds-2tm06-nf"));
  emit(pipeline, "send-raw", "F1 00 01 E6 E6 FF");
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !module.requests().empty(); }));
  EXPECT_EQ(module.requests().front(), "F1 00 01 E6 E6 FF");
}

TEST(SettingsFile, IsAppliedUnderThePropertiesAndAgainAfterARestart) {
  const TemporaryFolder folder;
  const std::string file =
      folder.write("settings", bytes_of("Brightness: 10\r\nFREEZE = True\r\nemissivity: 0,95\r\n"));
  Rig rig("f640", "heartbeat=20 brightness=70 settings-file=" + file, 3);
  EXPECT_EQ(rig.pipeline.property("c", "freeze"), "true");
  rig.module.module().cut_power({});
  ASSERT_TRUE(await_statuses(rig.pipeline, 6));
  EXPECT_EQ(rig.module.value("brightness") + rig.module.value("freeze") + rig.module.value("emissivity"),
            "70on0.95");
}

TEST(SettingsFile, WithABadLineSendsNothing) {
  const TemporaryFolder folder;
  const ModuleOnPty module("f640");
  const std::string file = folder.write("settings", bytes_of("brightness: 10\ncontrast: 900\n"));
  EXPECT_THAT(Pipeline(one_shot(module.path(), "model=f640 settings-file=" + file)).run(),
              AllOf(HasSubstr("line 2"), HasSubstr("0..100")));
  EXPECT_THAT(module.requests(), IsEmpty());
}

}  // namespace
}  // namespace thermal::test
