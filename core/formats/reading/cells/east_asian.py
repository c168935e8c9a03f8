"""Translates the words of headers from Chinese, Japanese and Korean.

These are written without blanks, so each is put into English, and `vocabulary` does the rest.
"""

import re

_GLOSSARY = {
    "task": "工序 工步 作业 作業 任务 任務 工程 操作 要素 单元 單元 动作 動作 タスク "
    "작업 공정 요소 동작",
    "no": "序号 序號 编号 編號 号码 號碼 代号 代號 代码 代碼 编码 編碼 番号 記号 コード 順番 "
    "번호 순번 연번 코드 기호 号 號",
    "name": "名称 名稱 内容 內容 描述 说明 說明 名前 説明 명칭 이름 내용 설명 名 명",
    "time": "时间 時間 工时 工時 工数 用时 耗时 时长 タイム 시간 공수 타임",
    "standard": "标准 標準 표준",
    "required": "所需 所要 소요",
    "average": "平均 평균",
    "observed": "观测 觀測 観測 测量 实测 実測 관측 측정",
    "rating": "评比 評比 评定 レイティング レーティング 레이팅",
    "allowance": "宽放率 宽放 寬放率 寬放 余裕率 余裕 여유율",
    "skills": "技能 スキル 숙련도",
    "normal": "正常 正味 정미",
    "cycle": "周期 週期 サイクル 사이클",
    "takt": "节拍 節拍 タクト 택트",
    "cumulative": "累计 累計 累積 누적 누계",
    "waiting": "等待 空闲 手待ち 待ち 대기 유휴",
    "setup": "准备 準備 段取り 段取 준비",
    "start": "开始 開始 시작",
    "end": "结束 結束 終了 종료",
    "predecessors": "紧前 緊前 前置 先行 前序 前道 上道 先决 直前 前工序 前工程 前作業 "
    "선행 직전 전공정",
    "successors": "紧后 緊後 后续 後續 後続 后继 后置 后道 下道 直後 后工序 後工程 次工程 "
    "후속 후행 후공정",
    "from": "起点 始点 から 从 前 출발",
    "to": "终点 終点 まで 到 后 後 도착",
    "station": "工位 工作站 工站 ステーション 작업장 작업대 스테이션",
    "current": "当前 當前 目前 现有 現在 現状 現行 현재",
    "allowed": "允许 允許 可用 可选 許可 可能 허용 가능",
    "together": "同工位 同一工位 一起 同一ステーション 一緒 함께",
    "apart": "分开 分開 分离 分離 互斥 분리",
    "unit": "单位 單位 単位 단위",
    "total": "合计 合計 总计 總計 総計 总和 합계 총계 总 總 総 計 총 계",
    "subtotal": "小计 小計 소계",
    "max": "最大 最多 최대",
    "workers": "人数 人數 人员 人員 作業者 作业员 인원 작업자",
    "quantity": "数量 數量 個数 台数 수량",
    "demand": "需求量 需求 日产量 产量 產量 需要 生産数 生産量 生産台数 수요 생산량",
    "model": "型号 型號 机型 機型 车型 機種 車種 モデル 모델 기종 차종",
    "sec": "秒钟 秒鐘 秒数 秒 초",
    "min": "分钟 分鐘 分 분",
    "hours": "小时 小時",
}
_ENGLISH = {word: english for english, words in _GLOSSARY.items() for word in words.split()}
_LONG = re.compile("|".join(sorted((w for w in _ENGLISH if len(w) > 1), key=len, reverse=True)))
# A single character is also a part of many other words, so it counts only among known ones.
_SHORT = re.compile(r"(?<![\u2e80-\ud7ff])[\u2e80-\ud7ff](?![\u2e80-\ud7ff])")


def in_english(text: str) -> str:
    for pattern in (_LONG, _SHORT):
        text = pattern.sub(lambda w: f" {_ENGLISH[w[0]]} " if w[0] in _ENGLISH else w[0], text)
    return text


def known_letters(text: str) -> int:
    return sum(map(len, _LONG.findall(text)))
