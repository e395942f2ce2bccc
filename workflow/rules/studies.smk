# The studies' targets, and a rule for each analysis that they declare in src/lfqlab/studies/.

for study in all_studies().values():

    rule:
        name:
            study.name
        input:
            target_files(study),

    for analysis in study.analyses:

        rule:
            name:
                f"{study.name}_{analysis.name}"
            input:
                dataset=DATASET["about"],
                example=example_feature(analysis),
            output:
                **outputs(study, study.files(analysis)),
            log:
                f"results/logs/{study.name}_{analysis.name}/{{dataset}}.log",
            conda:
                "../../envs/lfqlab.yaml"
            resources:
                mem_mb=2000,
                runtime=20,
            params:
                code=job("analysis:analyse"),
                analysis=code(f"lfqlab.studies.{study.name}.{analysis.function}"),
                name=f"{study.name}.{analysis.name}",
                needs=analysis.needs,
                settings=analysis_settings(study, analysis),
            script:
                "../../scripts/job.py"
